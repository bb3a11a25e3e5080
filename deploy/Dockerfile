FROM python:3.11-slim
COPY . /src
RUN pip install --no-cache-dir /src && rm -rf /src && useradd --create-home tariffbook
USER tariffbook
WORKDIR /home/tariffbook
# With no threads, gunicorn would cut off a download that takes longer than the timeout.
CMD ["gunicorn", "config.wsgi", "--bind", "0.0.0.0:8000", "--workers", "3", "--threads", "4", "--timeout", "120"]
