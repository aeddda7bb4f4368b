"""Fits, designs and intervals on bare arrays."""
