"""Reading a task list, and the tables that go with it."""
