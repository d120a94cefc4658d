"""The process run backwards: one sample scores every seed set."""
