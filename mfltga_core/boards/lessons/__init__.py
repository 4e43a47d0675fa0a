"""The content of the Lessons page: six short guided demonstrations, each on a live run.

A *lesson* asks one question and answers it in three or four *steps*. A step is one screen, and is a
presenter, which `boards/__init__.py` explains. docs/teaching.md lists what each lesson claims.

Start with `lesson.py`, which defines a lesson and a step. `course.py` lists the lessons and keeps
the reader's place in them, and `prediction.py` has the question with which every step opens. The
other modules are the lessons, in this order:

1. `trap.py` shows why the trap problem misleads a search that changes one bit at a time.
2. `linkage.py` shows how the algorithm learns which bits belong together.
3. `crossover.py` shows how crossover uses what has been learnt.
4. `skills.py` shows how one population works on two different tasks.
5. `transfer.py` shows when it helps to pass genes from one task to another.
6. `cluspt.py` introduces the clustered shortest-path tree problem.
"""
