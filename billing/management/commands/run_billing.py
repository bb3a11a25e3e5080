from datetime import date

from billing import run
from common.commands import JobCommand
from common.money import show_cents
from common.words import counted


class Command(JobCommand):
    help = "Invoice every account that has no invoice for the period holding the day, catching up on missed periods."

    def run(self, day: date) -> None:
        result = run.run(day)
        aside = f" {counted(len(result.set_aside), 'account')} set aside:" if result.set_aside else ""
        self.stdout.write(f"{day}: {counted(result.invoices, 'invoice')} for {show_cents(result.total_cents)}.{aside}")
        for code, reason in result.set_aside.items():
            self.stdout.write(f"  {code}: {reason}")
