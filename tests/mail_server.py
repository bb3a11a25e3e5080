"""A real mail server on loopback, which gives the answers that a test sets."""

import email
import socket
from email.policy import default

from aiosmtpd.controller import Controller


class MailServer:
    def __init__(self):
        self.answers = {}
        """By address, or under "DATA" or "MAIL" for those steps. What is not here is accepted."""
        self.asked = []
        self.received = []

    def got(self, address):
        return [message for addresses, message in self.received if address in addresses]

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.answers.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.asked.append(address)
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if "DATA" not in self.answers:
            self.received.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=default)))
        return self.answers.get("DATA", "250 OK")


def serve(settings):
    """Yield a server to which the product's email goes."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = MailServer()
    controller = Controller(server, "127.0.0.1", port, server_hostname="localhost")
    controller.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    yield server
    controller.stop()
