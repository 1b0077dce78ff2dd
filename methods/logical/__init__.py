"""logical"""
