"""Bytes on disk: bounded reads, archives, and writes that are whole or not at all."""
