"""The fatigue strength of a cruciform joint, from a non-propagating crack."""
