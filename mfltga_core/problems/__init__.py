"""What is optimised: the task interface and the problems."""
