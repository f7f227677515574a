"""Many sections: their threats, studies and ranking. No Qt."""
