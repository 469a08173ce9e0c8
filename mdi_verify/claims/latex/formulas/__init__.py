"""One formula: its symbols, and its respelling as typed text."""
