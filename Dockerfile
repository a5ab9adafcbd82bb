FROM python:3.11-slim AS build
RUN python -m venv /opt/pickweb
WORKDIR /source
COPY requirements.txt .
RUN /opt/pickweb/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/pickweb/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home pickweb && install -d -o pickweb -g pickweb -m 700 /data
COPY --from=build /opt/pickweb /opt/pickweb
ENV PATH=/opt/pickweb/bin:$PATH PICKWEB_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["pickweb", "serve", "--host", "0.0.0.0"]
