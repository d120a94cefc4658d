"""What is fp(S)?"""
