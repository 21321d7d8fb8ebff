"""One module for each tool: from checked inputs to numbers, tables and a report. Both front doors call these."""
