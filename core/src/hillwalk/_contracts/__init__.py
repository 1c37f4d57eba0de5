"""The base class of each kind of part, and the objects that parts are handed or give back."""
