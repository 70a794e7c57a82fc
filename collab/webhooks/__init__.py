"""Webhooks: readers of the log with a stored position. See docs/webhooks.md.

notices.py reads what a receiver has not been told, sender.py has one node send it, and service.py
runs both. Nodes only hasten that with hints; a sweep over all plans is what guarantees it.
"""
