"""What the rows and columns of a table mean, whether it comes from a file or a data frame."""
