"""Reading tables, however they were saved."""
