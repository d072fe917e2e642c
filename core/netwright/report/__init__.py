"""How answers look: pictures, charts and tables, shared by the studio, the command line and reports."""
