"""The Processing algorithms: each turns its parameters into one toolkit command."""
