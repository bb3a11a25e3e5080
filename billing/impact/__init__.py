"""What a tariff revision does to each account, and the emails that tell customers.

`effect` is pure. `job` and `notices` write to the database.
"""
