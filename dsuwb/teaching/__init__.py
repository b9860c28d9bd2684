"""What the dashboard teaches with: the introduction, the lessons, the glossary and one talk."""

from pathlib import Path

PAPER_TALK = Path(__file__).with_name("paper_talk.md")
