"""Accounts, sign-ins, the team, and who is here."""
