"""The formats of the published instances and of their solutions."""
