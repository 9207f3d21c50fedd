FROM python:3.12-slim

RUN useradd --create-home --uid 10001 lotsize
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source

USER lotsize
WORKDIR /home/lotsize
ENV LOTSIZE_PUBLIC=1
RUN python -c "import lotsize; lotsize.warm_up()"

EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=4)"]
CMD ["lotsize", "app", "--host", "0.0.0.0", "--port", "8501", "--no-browser"]
