"""Small files for the tests."""

from pathlib import Path

SAMPLES = Path(__file__).parent
