"""The survey as a problem for the genetic algorithms."""
