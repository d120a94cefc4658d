"""What seeds can be chosen for, and the searches that suit only one objective."""
