"""gain"""
