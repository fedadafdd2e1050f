"""Sphinx's settings for the book. Everything that a page loads is copied into the book."""

project = html_title = "Wind & Wave Spectra"
author = "the Wind & Wave Spectra contributors"
extensions = ["myst_nb", "sphinx-mathjax-offline"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True

html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False, "navbar_persistent": []}
html_context = {"default_mode": "auto"}
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
# Excerpts in search results are fetched, which a browser forbids a page opened from disk.
html_show_search_summary = False
