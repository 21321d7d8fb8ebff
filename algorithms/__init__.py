"""The Processing provider and its tools."""
