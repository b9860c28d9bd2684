from dataclasses import dataclass
@dataclass(frozen=True)
class Lesson:
    question: str
LESSONS={}
