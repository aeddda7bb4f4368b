"""A bend between two straight legs in moving ground."""
