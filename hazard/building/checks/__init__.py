"""The rules of the standard for an analysed building, a module for each subject."""
