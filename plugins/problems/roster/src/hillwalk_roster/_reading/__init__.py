"""The readers, all of which fill in one `Instance`."""
