"""The studio's entry point: `streamlit run app.py`."""

# Worker processes import this file too, under another name, and must not start a studio.
if __name__ == "__main__":
    from ui.frame.shell import navigation

    navigation().run()
