"""Turns a service's bookings into the facts of its timeline, in order of date and whatever order they were made in.

Adding, voiding or re-dating an order takes the timeline back to that day and plays the bookings from there again.
Pure: no Django, no queries and no clock.
"""
