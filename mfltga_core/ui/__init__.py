"""The web app. No other package imports Streamlit."""
