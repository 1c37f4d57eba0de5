"""Work in several processes: the jobs that any executor carries, and a search by a team."""
