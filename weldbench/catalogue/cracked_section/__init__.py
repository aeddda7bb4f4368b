"""A joint of the user's own, rated by its non-propagating crack."""
