"""Rows and cells, from text, a workbook or a data frame; then what the columns mean."""
