"""Long work in a worker process: a queue, progress, cancelling, and limits on time and memory."""
