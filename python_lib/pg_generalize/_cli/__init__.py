"""The `pg-generalize` command. Installing needs only the standard library."""
