"""Reading the tables that ETABS exports."""
