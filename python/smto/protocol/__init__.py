"""What a host and a calling program both need in order to talk to a session."""
