//! What other software asks: AuthZEN, forward auth, the JSON API and metrics.
