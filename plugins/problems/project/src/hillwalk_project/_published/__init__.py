"""The published instances of projects, and their solutions."""
