from datetime import date

from common.commands import JobCommand
from common.words import counted
from orders import daily


class Command(JobCommand):
    help = "Record the terms that have ended, and send the notices that are due."

    def run(self, day: date) -> None:
        result = daily.run(day)
        terms, notices = counted(result.lapsed, "term"), counted(result.notices, "notice")
        self.stdout.write(f"{day}: {terms} went month-to-month, {notices} came due.")
        self.send_mail()
