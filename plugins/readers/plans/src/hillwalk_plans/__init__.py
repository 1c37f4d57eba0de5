"""Write a plan as a workbook, a page or a CSV file, and read it back."""
