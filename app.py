"""TempFair's entry point: `streamlit run app.py`."""

from pages.components import shell

shell.run()
