format: jb-book
root: book/index
parts:
  - caption: Beyond the papers
    chapters:
      - file: book/beyond/your_data
  - caption: Reference
    chapters:
      - file: book/reference/results
      - file: book/reference/errata
