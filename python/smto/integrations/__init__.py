"""What other tools load from this package, through its entry points."""
