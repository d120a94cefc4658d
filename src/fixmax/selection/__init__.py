"""Which seed set?"""
