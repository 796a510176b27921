"""Sites, singly and in lists: positions as people type them, evaluation, reading and writing."""
