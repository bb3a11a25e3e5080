"""Saved trials: a made-up customer of an offering, with the amounts that the customer is expected to pay.

- `spec.Trials` is the type of a file's `trials:` section, which maps each name to a `spec.Trial`.
  `Trial.as_data()` gives one back as plain data, to be written as YAML.
- `saved.trials_of(offering_id)` reads an offering's trials.
- `saved.store(offering_id, trials, audit, draft=revision)` stores a file's trials. They replace those of the same names
  once the draft is published. With no draft, they replace them at once.

Running a trial takes orders and bills, so that is done in `billing.trials`.
"""
