"""The web app: controls, session state and the live board."""
