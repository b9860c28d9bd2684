"""What the dashboard teaches with: the glossary, the introduction's figures and the lessons."""
