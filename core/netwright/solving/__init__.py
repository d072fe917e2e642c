"""What every problem shares: results, limits and progress, compiled kernels, the worker process."""
