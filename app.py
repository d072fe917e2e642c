"""The studio's entry point: `streamlit run app.py`.

Streamlit imports this file once, as `app`, and then runs it as `__main__` for each page. Worker processes import it
under a third name, and must start nothing.
"""

if __name__ == "__main__":
    from ui.frame.shell import navigation

    navigation().run()
elif __name__ == "app":
    import streamlit as st

    from ui.frame.serve import lifespan

    app = st.App(__file__, lifespan=lifespan)
