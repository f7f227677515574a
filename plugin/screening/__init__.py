"""Many sections: threats, workers and ranking. No Qt."""
