"""The plots of a report. Matplotlib is slow to import, so only a page imports these."""
