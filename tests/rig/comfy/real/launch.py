"""Runs ComfyUI for only as long as another process lives, so that a killed test run leaves no server behind.

Usage: launch.py OWNER_PID COMFYUI_FOLDER [ComfyUI's options]
"""

import os
import runpy
import sys
import threading

import psutil


def exit_with(owner):
    owner.wait()
    os._exit(1)


owner_pid, folder, *options = sys.argv[1:]
threading.Thread(target=exit_with, args=[psutil.Process(int(owner_pid))], daemon=True).start()
sys.path[0] = folder
sys.argv = [os.path.join(folder, "main.py"), *options]
runpy.run_path(sys.argv[0], run_name="__main__")
