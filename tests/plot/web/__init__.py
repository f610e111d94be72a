"""The interactive page, driven in one headless Chromium."""
