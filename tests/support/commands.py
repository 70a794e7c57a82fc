import subprocess
import sys


def collab(*arguments, status=0, **options):
    """Run a command. A failure must be one clear line on standard error."""
    command = [sys.executable, "-m", "collab", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    if status:
        assert len(done.stderr.splitlines()) == 1, done.stderr
    return done
