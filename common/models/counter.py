"""Numbering without gaps, as invoices need."""

from django.db import models


class Counter(models.Model):
    """A series of numbers without gaps. Unlike a database sequence, it rolls back with its transaction."""

    name = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.name}: {self.last}"

    @classmethod
    def take(cls, name: str, count: int) -> range:
        """Return the next `count` numbers of a series. It stays locked until the caller's transaction ends."""
        counter, _ = cls.objects.select_for_update().get_or_create(name=name)
        counter.last += count
        counter.save()
        return range(counter.last - count + 1, counter.last + 1)
