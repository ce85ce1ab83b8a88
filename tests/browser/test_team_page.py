import tomllib

from playwright.sync_api import expect

from tests.browser import driver
from tests.paths import ROOT


def test_a_lead_sets_up_her_team_in_five_actions_and_keeps_it_in_a_file(page, server, tmp_path):
    page.goto(f"{server}/data")
    driver.upload(page, ROOT / "tests/teams/call-last-quarter.xlsx")
    expect(page.get_by_text("12 people").first).to_be_visible()

    driver.go_to(page, "Team")
    page.get_by_role("button", name="Add 12 periods of leave").click()
    expect(page.get_by_text("12 people and 12 periods of leave.")).to_be_visible()
    page.get_by_role("button", name='Keep "Backup" for them').click()
    expect(page.get_by_text('Only a member of "Backup team" can do "Backup"')).to_be_visible()
    driver.settle(page)
    page.get_by_label("Hours of rest").fill("11")
    page.get_by_role("button", name="Add this rule").click()
    everything = page.get_by_text("12 people, 12 periods of leave, 1 group and 2 rules.")
    expect(everything).to_be_visible()
    expect(page.get_by_text("Everyone rests at least 11 hours between shifts.")).to_be_visible()

    page.get_by_text("Save or open the team file").click()
    download = driver.download(page, page.get_by_role("button", name="Save the team file"))
    download.save_as(tmp_path / "team.toml")
    saved = tomllib.loads((tmp_path / "team.toml").read_text("utf-8"))
    assert [rule["type"] for rule in saved["rule"]] == ["away"] * 12 + ["only", "rest"]

    page.get_by_role("button", name="Remove").first.click()
    expect(page.get_by_text("1 group and 1 rule.")).to_be_visible()
    driver.upload(page, tmp_path / "team.toml")
    expect(everything).to_be_visible()
